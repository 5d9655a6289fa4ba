import QtQuick 2.9
import MuseScore 3.0

MuseScore {
    id: plugin
    //4.4 title: "Import HarmonicMIDI"
    //4.4 categoryCode: "composing-arranging-tools"
    menuPath: "Plugins.Import HarmonicMIDI"
    description: "Writes the harmony of a HarmonicMIDI file or another analysis into the score."
    pluginType: "dialog"
    requiresScore: false
    width: 680
    height: 600

    Loader {
        anchors.fill: parent
        focus: true
        Component.onCompleted: setSource("lib/window.qmlpart", { host: plugin, task: "import" })
    }
}
