import QtQuick 2.9
import MuseScore 3.0

MuseScore {
    id: plugin
    //4.4 title: "Piano reduction"
    //4.4 categoryCode: "composing-arranging-tools"
    menuPath: "Plugins.Piano reduction"
    description: "Arranges the score or the selection for piano, as a new score."
    pluginType: "dialog"
    requiresScore: true
    width: 680
    height: 460

    Loader {
        anchors.fill: parent
        focus: true
        Component.onCompleted: setSource("lib/window.qmlpart", { host: plugin, task: "reduce" })
    }
}
