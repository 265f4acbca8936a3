// Node takes NODE_OPTIONS from an `--env-file` only when its environment has none, and this package sets one.
import fs from 'node:fs'
import { resolve } from 'node:path'
import timers from 'node:timers'
import util from 'node:util'
import { quietly } from '../../support/errors'
import { isAlive } from '../../support/processes'
import { environmentWith, type Ticket } from '../ticket'
import { builtin } from './builtins'

const { readFileSync } = fs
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

/**
 * A parent cannot see the flags that a shell gives Node. Most options cannot be applied to a running Node, so the
 * child starts again with them, before any code of the program has run.
 */
export function restartIfOptionsAreLost(ticket: Ticket): void {
  if (process.env.NODE_OPTIONS !== undefined) return
  const NODE_OPTIONS = nodeOptionsOfEnvFiles(process.execArgv, process.cwd())
  if (NODE_OPTIONS === undefined) return
  const args = [...process.execArgv, ...process.argv.slice(1)]
  const { execPath, argv0, execve } = process as typeof process & { execve?: (...args: unknown[]) => never }
  const environment = { ...process.env, NODE_OPTIONS }
  quietly(() => execve?.(execPath, [argv0, ...args], environmentWith(environment, ticket)))

  // Before Node 22.15, and on Windows, a process cannot replace itself.
  const env = environmentWith(environment, { ...ticket, standsInFor: process.pid })
  const { status, signal } = builtin('child_process').spawnSync(execPath, args, { argv0, env, stdio: 'inherit' })
  if (signal) process.kill(process.pid, signal)
  process.exit(status ?? 1)
}

/** A signal that was meant for this process has ended the one that it stands in for. */
export function endWithParent({ standsInFor }: Ticket): void {
  if (standsInFor !== process.ppid) return
  const timer = setInterval(() => {
    if (isAlive(standsInFor)) return
    clearInterval(timer)
    process.kill(process.pid, 'SIGTERM')
  }, POLL_INTERVAL).unref()
}
