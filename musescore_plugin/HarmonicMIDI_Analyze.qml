import QtQuick 2.9
import MuseScore 3.0

MuseScore {
    id: plugin
    //4.4 title: "Analyze harmony"
    //4.4 categoryCode: "composing-arranging-tools"
    menuPath: "Plugins.Analyze harmony"
    description: "Finds chords, keys, Roman numerals and cadences in the score or the selection."
    pluginType: "dialog"
    requiresScore: true
    width: 680
    height: 600

    Loader {
        anchors.fill: parent
        focus: true
        Component.onCompleted: setSource("lib/window.qmlpart", { host: plugin, task: "analyze" })
    }
}
