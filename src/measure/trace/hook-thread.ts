// With a loader such as `--import tsx`, Node reads ES modules in a thread of its own, where no function is wrapped.
import type { PathLog } from './path-log'

const HOOKS = `let port
export const initialize = data => void (port = data)
export async function resolve(specifier, context, next) {
  try {
    const found = await next(specifier, context)
    port.postMessage(found.url)
    return found
  } catch (error) {
    port.postMessage(error?.url)
    throw error
  }
}`

/** Adds a hook to that thread. Returns a function that notes the files which imports have asked for. */
export function watchHookThread(log: PathLog, require: NodeJS.Require): () => void {
  const threads = require('node:worker_threads') as typeof import('node:worker_threads')
  const { register } = require('node:module') as typeof import('node:module')
  const { port1, port2 } = new threads.MessageChannel()
  register(`data:text/javascript,${encodeURIComponent(HOOKS)}`, { data: port2, transferList: [port2] })
  return () => {
    for (let sent; (sent = threads.receiveMessageOnPort(port1));) log.note('read', { href: sent.message })
  }
}
