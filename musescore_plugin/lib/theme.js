.pragma library

// Whether white reads better on it than black.
function isDark(colour) {
    var rgb = Qt.darker(colour, 1);
    return 0.21 * Math.pow(rgb.r, 2.2) + 0.72 * Math.pow(rgb.g, 2.2) + 0.07 * Math.pow(rgb.b, 2.2) < 0.18;
}

// `theme` is that of 4.x, if there is one. 3.x sets the application's palette instead.
function colours(theme, palette) {
    var found = theme ? {
        window: theme.backgroundPrimaryColor,
        field: theme.textFieldColor,
        text: theme.fontPrimaryColor,
        button: theme.buttonColor,
        accent: theme.accentColor
    } : { window: palette.window, field: palette.base, text: palette.windowText, button: palette.button, accent: palette.highlight };
    var dark = isDark(found.window);
    found.onAccent = isDark(found.accent) ? "#ffffff" : "#000000";
    found.faint = dark ? "#c4c4c4" : "#505050";
    found.stroke = dark ? "#8c8c8c" : "#858585";
    found.stripe = dark ? "#10ffffff" : "#0c000000";
    var accent = Qt.darker(found.accent, 1);
    found.current = Qt.rgba(accent.r, accent.g, accent.b, 0.3);
    found.error = dark ? "#ffa8a0" : "#a81c14";
    found.warning = dark ? "#f2cc80" : "#6b4000";
    return found;
}
