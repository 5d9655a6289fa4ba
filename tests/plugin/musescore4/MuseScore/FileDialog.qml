import QtQuick 2.9

// As in MuseScore 4.4: it answers at once, with a path and not a URL.
QtObject {
    property int type: 0
    property string title
    property string folder
    property string filePath
    property bool visible: false
    signal accepted()
    onVisibleChanged: {
        filePath = world.choose(type, folder);
        accepted();
    }
}
