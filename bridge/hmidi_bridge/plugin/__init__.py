"""The bridge's side of the MuseScore plugin. docs/plugin.md specifies the protocol."""
