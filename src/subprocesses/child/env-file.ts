// Node takes NODE_OPTIONS from an `--env-file` only when its environment has none, and this package sets one.
import fs from 'node:fs'
import { resolve } from 'node:path'
import timers from 'node:timers'
import util from 'node:util'
import { quietly } from '../../support/errors'
import { isAlive } from '../../support/processes'
import { environmentWith, type Ticket } from '../ticket'
import { builtin } from './builtins'

const { fstatSync, readFileSync } = fs
const { clearInterval, setInterval } = timers

const POLL_INTERVAL = 50

/** What the env files among Node's arguments set NODE_OPTIONS to, if they do. */
export function nodeOptionsOfEnvFiles(args: string[], cwd: string): string | undefined {
  const flags = args.includes('--') ? args.slice(0, args.indexOf('--')) : args
  let found: string | undefined
  flags.forEach((flag, index) => {
    const match = /^--env-file(?:-if-exists)?(?:=(.*))?$/s.exec(flag)
    const read = (): string => readFileSync(resolve(cwd, match![1] ?? flags[index + 1]!), 'utf8')
    if (match) found = quietly(() => util.parseEnv(read()).NODE_OPTIONS) ?? found
  })
  return found
}

/** The words of a shell's command line, if it does nothing but start Node. */
export function nodeCommandIn(line: string): string[] | undefined {
  const words = (line.match(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g) ?? []).map(word => word.replace(/["']/g, ''))
  const program = words.find(word => word !== 'exec' && !/^\w+=/.test(word))
  const isSimple = !/[;|\n`$%]|(?<![<>])&/.test(line)
  return isSimple && isNodeProgram(program ?? '') ? words : undefined
}

export const isNodeProgram = (program: string): boolean =>
  program === process.execPath || /(^|[\\/])node(\.exe)?$/.test(program)

/**
 * A parent cannot see the flags that a shell script gives Node. Most options cannot be applied to a running Node, so
 * the child starts again with them, before any code of the program has run.
 */
export function restartIfOptionsAreLost(ticket: Ticket): void {
  if (process.env.NODE_OPTIONS !== undefined) return
  const NODE_OPTIONS = nodeOptionsOfEnvFiles(process.execArgv, process.cwd())
  if (NODE_OPTIONS === undefined) return
  const args = [...process.execArgv, ...process.argv.slice(1)]
  const { execPath, argv0, execve } = process as typeof process & { execve?: (...args: unknown[]) => never }
  const environment = { ...process.env, NODE_OPTIONS }
  const descriptors = inheritedDescriptors()
  if (descriptors.length === 3)
    quietly(() => execve?.(execPath, [argv0, ...args], environmentWith(environment, ticket)))

  // Before Node 22.15, and on Windows, a process cannot replace itself. Nor could it keep its other descriptors.
  const env = environmentWith(environment, { ...ticket, standsInFor: process.pid })
  const channel = (process.channel as { fd?: number } | undefined)?.fd
  if (channel !== undefined) env.NODE_CHANNEL_FD = String(channel)
  const { status, signal } = builtin('child_process').spawnSync(execPath, args, { argv0, env, stdio: descriptors })
  if (signal) process.kill(process.pid, signal)
  process.exit(status ?? 1)
}

/**
 * Returns a `stdio` list that passes on the descriptors up to 9, the last that a shell can redirect. Node has opened no
 * file or socket of its own this early, so any that are open were inherited.
 */
function inheritedDescriptors(): (number | 'ignore')[] {
  let isBeforeNodesOwn = true
  const descriptors = Array.from({ length: 10 }, (_, descriptor) => {
    const stats = quietly(() => fstatSync(descriptor))
    const isInherited = descriptor < 3 || stats?.isFile() || stats?.isSocket() || (isBeforeNodesOwn && stats?.isFIFO())
    isBeforeNodesOwn &&= Boolean(isInherited)
    return isInherited ? descriptor : 'ignore'
  })
  return descriptors.slice(0, descriptors.findLastIndex(descriptor => descriptor !== 'ignore') + 1)
}

/**
 * In a process that was started in another's place, ends it when that one ends. A signal for the program reaches only
 * the first process.
 */
export function endWithParent({ standsInFor }: Ticket): void {
  if (standsInFor !== process.ppid) return
  const timer = setInterval(() => {
    if (isAlive(standsInFor)) return
    clearInterval(timer)
    process.kill(process.pid, 'SIGTERM')
  }, POLL_INTERVAL).unref()
}
