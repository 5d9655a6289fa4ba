.pragma library

// `hmidi-bridge install-plugin` rewrites this file in the installed copy.
var command = [];
var version = "";
