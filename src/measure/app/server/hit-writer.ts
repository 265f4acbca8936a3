// Writes the hits of code that the dev server itself runs. Playwright ends its web server with SIGKILL, so they are
// written after each response, and not only at the end.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Vite } from 'vitest/node'
import { getOrCreate } from '../../../platform/support/collections'
import { messageOf } from '../../../platform/support/errors'
import { AppHits, type SeenCounts } from '../app-hits'
import { serverFileName } from '../data-folder'
import { realmIn } from '../page/realm'

const INTERVAL_MS = 1000

/** By folder. A server that restarts for a new config stays in this process, whose counters go on. */
const writers = new Map<string, () => void>()

export function writeServerHits({ middlewares, config }: Vite.ViteDevServer, directory: string): void {
  const write = getOrCreate(writers, directory, () => {
    const writer = newWriter(directory, message => config.logger.warnOnce(message))
    setInterval(writer, INTERVAL_MS).unref()
    process.once('exit', writer)
    return writer
  })
  middlewares.use((_request, response, next) => {
    response.once('close', write)
    next()
  })
}

function newWriter(directory: string, warn: (message: string) => void): () => void {
  const hits = new AppHits()
  const seen: SeenCounts = new Map()
  let file: string | undefined
  return () => {
    const snapshot = realmIn(globalThis)?.snapshot(true)
    if (!snapshot) return
    // A new run of the browser tests has removed the file. Modules are not loaded again for it, so their loading stays.
    if (file && !existsSync(file)) {
      hits.keepOnlyLoading()
      file = undefined
    }
    hits.add(snapshot, seen)
    try {
      const path = file ?? join(directory, serverFileName())
      hits.write(path)
      file = path
    } catch (error) {
      warn(`vitest-istanbul: the server's hits cannot be written to ${directory} (${messageOf(error)}). Set its dir.`)
    }
  }
}
