// A Web Worker can be ended at any moment, with no event. So it sends its hits to the pages of its origin as it goes.
// The text of these functions is also put into modules, so they use nothing but their arguments, and hold no comment.

type Scope = typeof globalThis & Record<string, { prototype: object } | undefined>

/** A page usually ends a worker when it gets the answer, so `send` is called before each answer leaves. */
export function beforeEachAnswer(global: object, send: () => void): void {
  const scope = global as Scope
  const answers = [
    [scope, 'postMessage'],
    [scope, 'close'],
    [scope.MessagePort?.prototype, 'postMessage'],
    [scope.Client?.prototype, 'postMessage'],
    [scope.FetchEvent?.prototype, 'respondWith'],
  ] as [Record<string, () => unknown> | undefined, string][]
  for (const [holder, name] of answers) {
    if (!holder?.[name]) continue
    holder[name] = new scope.Proxy(holder[name], {
      apply(target, self, args: []) {
        send()
        void scope.Promise.resolve().then(send)
        return target.apply(self, args)
      },
    })
  }
}

/**
 * Sends what `take` returns, if anything, on a `BroadcastChannel`. The worker of a server, such as Deno's, is left
 * alone: it has no pages, and an open channel would keep it alive.
 */
export function sendFromWebWorker(
  global: object,
  channelName: string,
  take: () => unknown,
  beforeAnswers: typeof beforeEachAnswer,
): void {
  const scope = global as Scope
  if (!scope.WorkerGlobalScope || !scope.importScripts || !scope.BroadcastChannel) return
  const channel = new scope.BroadcastChannel(channelName)
  function send(): void {
    const hits = take()
    if (hits) channel.postMessage(hits)
  }
  beforeAnswers(scope, send)
  scope.setInterval(send, 100)
}
