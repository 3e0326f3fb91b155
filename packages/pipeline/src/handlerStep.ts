import type { Handler, SwitchyardError } from '@switchyard/core';
import type { Fetched, RuntimeExchange, Surroundings } from '@switchyard/strategies/internal';
import type { Answer } from './Answer';
import type { Running } from './Context';
import { isBodiless, isRepeatable } from './Network';
import type { StepDefinition } from './Step';

type Origins = WeakMap<Response, Omit<Answer, 'response'>>;

/** These can make a strategy's answer another user's than the pipeline takes it for. */
const mayBeAnothers = ({ options, hooks }: RuntimeExchange): boolean =>
  !!(options.partition || options.fetchOptions?.headers || hooks.has('requestWillFetch'));

/** Ties a strategy that is given `request` to the run around it, and notes where its responses came from. */
function surroundingsOf(
  { run, request: original }: Running,
  request: Request,
  origins: Origins,
): Surroundings {
  const { network } = run;

  /** A navigation or a write is sent once, whichever steps ask for it. */
  async function sendOnce(send: () => Promise<Fetched>, isStorable: boolean): Promise<Fetched> {
    let isBorrowed = true;
    const { response, sent } = await network.once(original, async () => {
      isBorrowed = false;
      const fetched = await send();
      return { response: fetched.response, sent: fetched, isStorable };
    });
    return { request, ...sent, response, isBorrowed };
  }

  return {
    exchange: run.exchange,
    async fetch(asked, send, exchange) {
      const isOwn = asked === request;
      const isStorable = isOwn && !mayBeAnothers(exchange);
      if (isOwn) network.noteAsked(original);
      const fetched = await (isOwn && !isRepeatable(request) ? sendOnce(send, isStorable) : send());
      origins.set(fetched.response, {
        sent: fetched,
        isStorable: isStorable && !fetched.isBorrowed,
        isLastResort: fetched.response.status >= 500,
      });
      return fetched;
    },
    found(key, copy) {
      origins.set(copy, { copyOf: key });
    },
    answered(chosen, final) {
      const origin = chosen && origins.get(chosen);
      if (origin) origins.set(final, origin);
    },
  };
}

/** A strategy, or any other object with `handle`, as a step that runs while there is no response. */
export function handlerStep(handler: Handler): StepDefinition {
  return {
    kind: 'request',
    handlesStream: (request) => !handler.declines?.(request),
    async run(context) {
      const { event, request, params } = context;
      const readable = isBodiless(request) ? request : request.clone();
      const origins: Origins = new WeakMap();
      const surroundings = surroundingsOf(context, readable, origins);
      const options = { event, request: readable, params, url: new URL(request.url), surroundings };
      try {
        const response = await handler.handle(options);
        // Of any other handler's response, nothing shows whether it is a stored copy or a fallback.
        if (response) context.answer = { ...origins.get(response), response };
      } catch (error) {
        const { code, details } = (error ?? {}) as Partial<SwitchyardError>;
        if (code !== 'no-response') throw error;
        context.unanswered = error as Error;
        if (details?.error) {
          context.hasFailed = true;
          context.run.network.noteFailure(request, details.error);
        }
      }
    },
  };
}
