import StandIn 1.0
import "score.js" as Score

NativeHost {
    property string title
    property string menuPath
    property string description
    property string pluginType
    property bool requiresScore
    property bool closed: false
    readonly property int division: 480
    readonly property int mscoreVersion: world ? 40000 + 100 * world.minor() : 0
    readonly property var curScore: world && world.scoreJson() ? Score.open(JSON.parse(world.scoreJson()), world.minor()) : null

    function newElement(type) { return curScore.newElement(type); }
    function removeElement(element) { curScore.removeElement(element); }
    function fraction(numerator, denominator) { return { ticks: 1920 * numerator / denominator }; }
    function writeScore(score, path, extension) { return world.writeScore(path); }
    function readScore(path) { return world.readScore(path) ? {} : null; }
    function cmd(name) { curScore.command(name); }
    function quit() { closed = true; }
    function report() { return JSON.stringify(curScore.report()); }
}
