// The names of the files in `coverage-app`, and which of them a new run removes. No other file there is touched.
import { randomUUID } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

export interface BrowserRun {
  /** When the run began, in milliseconds. It also tells one run from another. */
  start: number
  shard: { current: number; total: number } | null
}

const PAGES_FILE = /^pages\.(\d+)-of-(\d+)\.(\d+)\.(started|[\w-]+\.json)$/
/** A server that is killed may leave the draft of its file. */
const SERVER_FILE = /^server\.(\d+)\.[\w-]+\.json(\.[\w-]+\.tmp)?$/

const unique = (): string => randomUUID().slice(0, 8)
const prefixOf = ({ start, shard }: BrowserRun): string =>
  `pages.${shard?.current ?? 1}-of-${shard?.total ?? 1}.${start}`

export const pagesFileName = (run: BrowserRun): string => `${prefixOf(run)}.${unique()}.json`
export const serverFileName = (): string => `server.${Date.now()}.${unique()}.json`

export const hasServerHits = (directory: string): boolean =>
  existsSync(directory) && readdirSync(directory).some(name => SERVER_FILE.test(name))

/** Removes the data of earlier runs. That of the run's other shards stays. Each worker of the run may call this. */
export function beginRun(directory: string, run: BrowserRun): void {
  const { current, total } = run.shard ?? { current: 1, total: 1 }
  mkdirSync(directory, { recursive: true })
  const names = readdirSync(directory)
  const pages = names.flatMap(name => {
    const [shard, of, start] = PAGES_FILE.exec(name)?.slice(1).map(Number) ?? []
    return start === undefined ? [] : { name, start, stays: of === total && (shard !== current || start === run.start) }
  })
  // A server does not know its run. Its file belongs to the last run that began before the file did.
  const latestFirst = pages.toSorted((a, b) => b.start - a.start)
  const servers = names.flatMap(name => {
    const since = Number(SERVER_FILE.exec(name)?.[1])
    const owner = latestFirst.find(({ start }) => start <= since)
    return since ? { name, stays: since >= run.start || owner?.stays } : []
  })
  for (const { name, stays } of [...servers, ...pages]) if (!stays) rmSync(join(directory, name), { force: true })
  // A shard that begins while this one is running must see that it has begun.
  if (total > 1) writeFileSync(join(directory, `${prefixOf(run)}.started`), '')
}
