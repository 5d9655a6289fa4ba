// Prints a MusicXML file as the MuseScore 4.0 engine saves it, as one JSON string.
const fs = require("fs");
// The package mistakes a Node that has fetch for a browser.
delete globalThis.fetch;
const engine = require("webmscore").default ?? require("webmscore");

engine.ready.then(async () => {
  const score = await engine.load("musicxml", fs.readFileSync(process.argv[2]));
  console.log(JSON.stringify(Buffer.from(await score.saveMsc("mscx")).toString()));
});
