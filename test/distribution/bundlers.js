// Bundles workers in the working directory, set up as docs/loader-and-bundlers.md says.
// Usage: node bundlers.js BUNDLER '{"name": {"entry": "sw.js", "development": true, "alias": {}}}'
// A job with `"plugin": true` uses the resolver plugin, and with `"fails": true` gives its error.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { promisify } from 'node:util';

const bundlers = {
  async esbuild({ entry, development, alias, plugins }) {
    const { build } = await import('esbuild');
    const { outputFiles, warnings } = await build({
      entryPoints: [entry],
      bundle: true,
      minify: true,
      write: false,
      alias,
      plugins,
      logLevel: 'silent',
      ...(development && { conditions: ['development'] }),
    });
    return { code: outputFiles[0].text, warnings };
  },

  async rollup({ entry, development, plugins }) {
    const { rollup } = await import('rollup');
    const { nodeResolve } = await import('@rollup/plugin-node-resolve');
    const warnings = [];
    const build = await rollup({
      input: entry,
      plugins: [nodeResolve(development && { exportConditions: ['development'] }), ...plugins],
      onwarn: (warning) => warnings.push(warning),
    });
    const { output } = await build.generate({ format: 'iife' });
    return { code: output[0].code, warnings };
  },

  async webpack({ entry, development, alias, plugins }) {
    const { default: webpack } = await import('webpack');
    const stats = await promisify(webpack)({
      entry,
      target: 'webworker',
      mode: development ? 'development' : 'production',
      output: { path: resolve('webpack-out'), filename: 'sw.js' },
      resolve: { alias },
      plugins,
    });
    const { errors, warnings } = stats.compilation;
    if (errors.length > 0) throw errors[0];
    return { code: readFileSync('webpack-out/sw.js', 'utf8'), warnings };
  },

  async vite({ entry, development, alias, plugins }) {
    process.env.NODE_ENV = development ? 'development' : 'production';
    const { build } = await import('vite');
    const warnings = [];
    const { output } = await build({
      logLevel: 'error',
      resolve: { alias },
      plugins,
      build: {
        write: false,
        rollupOptions: {
          input: entry,
          output: { format: 'iife', entryFileNames: 'sw.js' },
          onwarn: (warning) => warnings.push(warning),
        },
      },
    });
    return { code: output[0].code, warnings };
  },
};

async function codeOf(bundler, job) {
  const requireHere = createRequire(resolve('package.json'));
  const { code, warnings } = await bundlers[bundler]({
    alias: {},
    ...job,
    entry: resolve(job.entry),
    plugins: job.plugin ? [requireHere('@switchyard/build').resolveWorkbox[bundler]()] : [],
  });
  if (warnings.length > 0) {
    throw new Error(
      `${job.entry}: ${warnings.map((each) => each.message ?? each.text).join('\n')}`,
    );
  }
  return code;
}

const [bundler, jobs] = process.argv.slice(2);
const results = {};
for (const [name, job] of Object.entries(JSON.parse(jobs))) {
  const code = codeOf(bundler, job);
  results[name] = await (job.fails ? code.then(() => 'It was built.', String) : code);
}
console.log(JSON.stringify(results));
