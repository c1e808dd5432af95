// The file that each thread of a pool loads; the build copies it beside internal.js. The pool would
// `require` that module, and Node 20 aborts the whole process if a thread is ended in the midst of
// requiring an ES module. An `import` may be cut short safely, and the pool awaits this promise.
module.exports.perform = import("./internal.js").then(({ perform }) => perform);
