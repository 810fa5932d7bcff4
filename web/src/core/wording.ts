// The library speaks to the command line, and knows files by where they are mounted. This says the same for the page.

const rewordings: [RegExp, string][] = [
  [/\.(demos|converted|(instruments|edits)\/[^/\s]+)\//g, ""],
  [/give it to --bank( beside the song that uses it)?/g, "drop its songs too"],
  [/give --bank /g, "drop "],
  [/or --bank its/g, "or drop its"],
  [/or --soundfont to build the song's own/g, "or tick “Own bank”"],
  [/give --font one of/g, "choose one of"],
  [/give --font/g, "choose its font"],
  [/and --font/g, "and choose its font"],
  [/ with --font, or use --map direct/g, ""],
  [/give --dialect/g, "choose that game"],
  [/(leave out|try it without) --dialect/g, "choose another game"],
  [/; --dialect makes it play as it is/g, ""],
  [/ with --map/g, " here"],
  [/--max-size (\d+)/g, "$1 under “Fit in bytes”"],
  [/; --drum-keys moves it to the kit|, or give --seconds/g, ""],
];

export const inPageWords = (message: string): string =>
  rewordings.reduce((text, [pattern, words]) => text.replace(pattern, words), message);
