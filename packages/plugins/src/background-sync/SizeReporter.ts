import { databaseName, ignore, SerialQueue } from '@switchyard/core/internal';
import { currentLine, queueNameOf } from './owners';
import { countWaiting, onLineChange } from './records';

/**
 * Tells pages how many of the current user's requests wait in one queue. It uses a channel, so that
 * an app's own `message` listener is not called for every write.
 */
export class SizeReporter {
  #queueName: string;
  #turns = new SerialQueue();

  constructor(queueName: string) {
    this.#queueName = queueName;
    onLineChange.push((line) => `${queueNameOf(line)}` === `${queueName}` && this.report());
  }

  /** Tells every page that listens, or the one that has asked on `port`. Never rejects. */
  report(port?: MessagePort): Promise<void> {
    const queueName = this.#queueName;
    const post = async (): Promise<void> => {
      const size = await countWaiting(await currentLine(queueName));
      const target = port ?? new BroadcastChannel(databaseName('queue'));
      target.postMessage({ queueName, size });
      target.close();
    };
    return this.#turns.run(post).catch(ignore);
  }
}
