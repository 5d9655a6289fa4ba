.pragma library

// In 4.x the editor's shortcuts are application-wide, and would take Return, Tab, the arrows and the letters
// from this window. Those with Ctrl, Alt or Meta are left to it, so that Undo works.

function isPlain(event) {
    return !(event.modifiers & (Qt.ControlModifier | Qt.AltModifier | Qt.MetaModifier));
}

function isReturn(key) {
    return key === Qt.Key_Return || key === Qt.Key_Enter;
}

// Only the item with the focus is asked, so each one needs this. `handle` returns whether it used the key.
function listen(keys, handle) {
    keys.shortcutOverride.connect(function (event) {
        if (isPlain(event))
            event.accepted = true;
    });
    keys.pressed.connect(function (event) {
        event.accepted = isPlain(event) && Boolean(handle(event.key === Qt.Key_Tab && event.modifiers & Qt.ShiftModifier ? Qt.Key_Backtab : event.key));
    });
}
