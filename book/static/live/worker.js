// Python, off the page's thread. Requests come one at a time, as JSON for qnteach._web.

let pyodide;
let answer;
let lock;
let compiled; // the addresses of archives of bytecode, by package

// matplotlib lists these, which are a thousand files to unpack. They are fetched if it imports them.
const SELDOM_NEEDED = ["contourpy", "fonttools", "pytz"];

const say = (words, done) => postMessage({ progress: { words, done } });

/** Fetch these packages' bytecode. Without it they are only slower to import. */
function fetchBytecode(names) {
  const fetches = names
    .filter((name) => compiled[name])
    .map(async (name) => (await fetch(compiled[name])).arrayBuffer());
  return Promise.allSettled(fetches);
}

async function load(names, archives = fetchBytecode(names)) {
  const faults = [];
  await pyodide.loadPackage(names, { messageCallback() {}, errorCallback: (e) => faults.push(e) });
  const missing = names.filter((name) => !pyodide.loadedPackages[lock.packages[name].name]);
  if (missing.length || faults.length) throw new Error(`${missing[0] ?? names[0]} did not arrive`);
  const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
  for (const { value } of await archives) {
    try {
      pyodide.unpackArchive(value, "zip", { extractDir });
    } catch (error) {
      console.warn("Some bytecode did not arrive.", error);
    }
  }
}

async function start({ home, lockAddress, bytecode, packages, part }) {
  say("Fetching Python", 0.05);
  compiled = bytecode;
  const [{ loadPyodide }, file] = await Promise.all([
    import(`${home}pyodide.mjs`),
    fetch(lockAddress),
  ]);
  lock = await file.json();
  lock.packages.qnteach.depends = []; // what it depends on is fetched when it is imported
  const { matplotlib } = lock.packages;
  matplotlib.depends = matplotlib.depends.filter((name) => !SELDOM_NEEDED.includes(name));
  const modules = {};
  for (const [name, { imports }] of Object.entries(lock.packages)) {
    for (const module of imports) modules[module] = name;
  }
  const wanted = ["qnteach", ...packages];
  const archives = fetchBytecode(wanted);
  say("Starting Python", 0.2);
  pyodide = await loadPyodide({
    indexURL: home,
    stdLibURL: compiled.stdlib,
    lockFileContents: lock,
    packageBaseUrl: new URL(".", lockAddress).href,
    packages: wanted,
  });
  await load(wanted, archives);
  say("Loading the library", 0.6);
  const progress = (done) => say("Running what this needs from the chapter", 0.7 + 0.3 * done);
  answer = pyodide.pyimport("qnteach._web.browser").start(JSON.stringify(modules), part, progress);
}

async function serve({ request, packages }) {
  const absent = packages.filter((name) => !pyodide.loadedPackages[lock.packages[name].name]);
  const fetched = new Set();
  for (let needs = absent; ; ) {
    if (needs.length) {
      say(`Fetching ${needs.join(" and ")}`);
      await load(needs);
      say("Running");
    }
    const reply = JSON.parse(answer(JSON.stringify(request)));
    if (!reply.needs) return reply;
    if (fetched.has(reply.needs)) throw new Error(`${reply.needs} could not be imported`);
    fetched.add(reply.needs);
    needs = [reply.needs];
  }
}

self.onmessage = async ({ data }) => {
  try {
    postMessage({ reply: data.start ? await start(data.start) : await serve(data) });
  } catch (error) {
    postMessage({
      error: String(error.message ?? error)
        .trim()
        .split("\n")
        .at(-1),
    });
  }
};
