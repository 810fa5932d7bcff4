export const nameOf = (path: string) => path.slice(path.lastIndexOf("/") + 1);
export const folderOf = (path: string) => path.slice(0, Math.max(path.lastIndexOf("/"), 0));
export const stemOf = (path: string) => nameOf(path).replace(/(?<=.)\.[^.]*$/, "");

/** The page's own folders begin with a dot, and dropped files that do are left out, so the two never meet. */
export const own = { demos: ".demos", instruments: ".instruments", edits: ".edits", converted: ".converted" };

export const isHidden = (path: string) => /(^|\/)(\.|__MACOSX\/)/.test(path);
