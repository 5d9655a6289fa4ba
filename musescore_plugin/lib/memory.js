.pragma library
.import "bridge.js" as Bridge
.import "installation.js" as Installation

// What the windows remember. It lies in the plugin's folder, one of the few where 4.7 lets a plugin write.

function read(file) {
    file.source = Installation.folder + "/choices.json";
    try {
        return Object(JSON.parse(file.exists() ? file.read() : "{}"));
    } catch (damaged) {
        return {};
    }
}

function write(file, name, value) {
    var all = read(file);
    all[name] = value;
    if (Installation.folder)
        file.write(Bridge.asciiJson(all));
}

function folder(file) {
    var last = read(file).folder;
    file.source = typeof last === "string" ? last : "";
    return file.source && file.exists() ? last : file.homePath();
}

function keepFolderOf(file, path) {
    write(file, "folder", path.replace(/[\\\/][^\\\/]*$/, ""));
}

function values(choices) {
    var found = {};
    choices.forEach(function (choice) { found[choice.name] = choice.value; });
    return found;
}

// A value that does not suit this score, such as a staff that it lacks, is passed over.
function restore(file, task, choices) {
    var last = Object(read(file)[task]);
    choices.forEach(function (choice) {
        if ((choice.values || [true, false]).indexOf(last[choice.name]) >= 0)
            choice.value = last[choice.name];
    });
    return choices;
}
