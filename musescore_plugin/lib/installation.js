.pragma library

// `hmidi-bridge install-plugin` rewrites this file in the installed copy.
var program = "";
var command = [];
var folder = "";
var version = "";
