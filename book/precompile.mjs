// Run rehearsal.py in Pyodide. precompile.py calls this, with a folder of wheels and their lock.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";

const [core, folder, cells] = process.argv.slice(2);
try {
  const { loadPyodide } = await import(pathToFileURL(join(core, "pyodide.mjs")));
  const pyodide = await loadPyodide({
    lockFileURL: join(folder, "pyodide-lock.json"),
    packageCacheDir: folder,
    packages: ["qnteach"],
  });
  pyodide.mountNodeFS("/results", folder);
  pyodide.runPython(readFileSync(new URL("rehearsal.py", import.meta.url), "utf-8"));
  pyodide.globals.get("rehearse")(cells, "/results/compiled");
} catch (error) {
  console.error(error.message); // Node's own report would quote the whole of Pyodide's one line
  process.exitCode = 1;
}
