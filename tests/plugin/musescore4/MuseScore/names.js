.pragma library

// How MuseScore reads the root and bass of a chord symbol under each of its five settings for note names.

var SWITCHES = ["useStandardNoteNames", "useGermanNoteNames", "useFullGermanNoteNames", "useSolfeggioNoteNames", "useFrenchNoteNames"];
var SIGNS = { "": 0, b: -1, bb: -2, "#": 1, "##": 2, x: 2, s: -1, es: -1, ses: -2, sas: -2, eses: -2, is: 1, isis: 2 };
var ENGLISH = /^([a-gA-G])(bb?|##?|x|)/;
var GERMAN = /^([a-hA-H])(bb?|##?|x|eses|s[ae]s|es|s(?!u)|isis|is|)/;
var SOLFEGGIO = /^([Dd]o|[Rr][eé]|[Mm]i|[Ff]a|[Ss]ol|[Ll]a|[Ss]i)(bb?|##?|x|)/;

// Its fifths from C and what follows the name, or null.
function note(text, spelling) {
    var found = (spelling > 2 ? SOLFEGGIO : spelling ? GERMAN : ENGLISH).exec(text);
    if (!found)
        return null;
    var name = found[1].toLowerCase().replace("é", "e");
    var natural = (spelling > 2 ? ["fa", "do", "sol", "re", "la", "mi", "si"] : "fcgdaeb").indexOf(name === "h" ? "b" : name) - 1;
    var alter = name === "b" && spelling ? -1 : SIGNS[found[2]];
    return { fifths: natural + 7 * alter, rest: text.slice(found[0].length) };
}

function english(fifths) {
    return "FCGDAEB"[(fifths + 71) % 7] + ["bb", "b", "", "#", "##"][Math.floor((fifths + 1) / 7) + 2];
}

// The chord that the score holds for a text, in English names and moved by some fifths.
function meaning(text, spelling, fifths) {
    if (!note(text, spelling))
        return text && "no chord: " + text;
    return text.split("/").map(function (side) {
        var found = note(side, spelling);
        return found ? english(found.fifths + fifths) + found.rest : side;
    }).join("/");
}
