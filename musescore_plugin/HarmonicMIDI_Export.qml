import QtQuick 2.9
import MuseScore 3.0

MuseScore {
    id: plugin
    //4.4 title: "Export HarmonicMIDI"
    //4.4 categoryCode: "composing-arranging-tools"
    menuPath: "Plugins.Export HarmonicMIDI"
    description: "Saves the score as a MIDI file that carries its chord symbols and Roman numerals."
    pluginType: "dialog"
    requiresScore: true
    width: 680
    height: 380

    Loader {
        anchors.fill: parent
        focus: true
        Component.onCompleted: setSource("lib/window.qmlpart", { host: plugin, task: "export" })
    }
}
