// Each record's editor, by the record's key. Work that is not saved yet outlasts a visit to another screen.

export const unsaved = new Map();

addEventListener("beforeunload", (event) => {
  if ([...unsaved.values()].some((editor) => editor.canUndo)) event.preventDefault();
});
