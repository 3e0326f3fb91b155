import Sequencer from '@jest/test-sequencer';
import { noteLongFiles } from './test-run-omissions.js';
import { isLong } from './test-run-plan.js';

/** Chooses the test files of a run, and their order. */
export default class extends Sequencer {
  #takesLongFiles;

  constructor(options) {
    super(options);
    this.#takesLongFiles =
      process.env.SWITCHYARD_SUITE === 'all' || options.globalConfig.testPathPatterns.isSet();
  }

  async sort(tests) {
    const sorted = await super.sort(tests);
    const long = sorted.filter(({ path }) => isLong(path));
    const others = sorted.filter(({ path }) => !isLong(path));
    noteLongFiles(this.#takesLongFiles ? [] : long.map(({ path }) => path));
    // Long files start first, so that no worker is left alone with one at the end.
    return this.#takesLongFiles ? [...long, ...others] : others;
  }
}
