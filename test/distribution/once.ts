import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { until } from '../rig/until';

function claim(path) {
  try {
    mkdirSync(path);
    return true;
  } catch (error) {
    if (error.code !== 'EEXIST') throw error;
    return false;
  }
}

/** Gives a folder that `fill(path)` has filled once in this run, whichever test file asked first. */
export async function once(name, fill) {
  const path = join(process.env.SWITCHYARD_TEST_RUN, name);
  const outcome = `${path}.outcome`;
  if (claim(path)) {
    const failure = await fill(path).then(() => '', String);
    writeFileSync(`${outcome}.draft`, failure);
    renameSync(`${outcome}.draft`, outcome);
  }
  await until(() => existsSync(outcome), `another test file to make ${name}`, 900);
  const failure = readFileSync(outcome, 'utf8');
  if (failure) throw new Error(failure);
  return path;
}
