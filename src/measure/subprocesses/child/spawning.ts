// Hands the ticket to each child process. The ticket is never left in `process.env`, so a program sees only its own
// environment.
import type { ChildProcess } from 'node:child_process'
import { resolve } from 'node:path'
import timers from 'node:timers'
import { fileURLToPath } from 'node:url'
import { wrapMethod } from '../../../platform/support/wrap-method'
import { askedFile, listenerFile, markerFile, RunDirectory, signalFile } from '../run-directory'
import { environmentWith, nodeOptionOf, TICKET_VARIABLE_PREFIX, type Environment, type Ticket } from '../ticket'
import { builtin } from './builtins'
import { isNodeProgram, nodeCommandIn, nodeOptionsOfEnvFiles } from './env-file'
import { isSignal } from './lifetime'

const { setTimeout } = timers
const { now } = Date

/** How many milliseconds a child gets to act on a signal that only this package catches, before it is killed. */
const GRACE = 2000

interface StartOptions {
  cwd?: string | URL
  uid?: number
}

/** Returns the ticket for a command, or undefined if the command is to be left alone. */
export type TicketFor = (command: string[]) => Ticket | undefined

export function hookSpawning(ticketFor: TicketFor, whileBlocked = (work: () => unknown) => work()): void {
  const childProcess = builtin('child_process')
  wrapMethod(childProcess.ChildProcess.prototype, 'spawn', (spawn, [given], child) => {
    const options = given as StartOptions & { file: string; args?: string[]; envPairs?: string[] }
    const command = [options?.file, ...(options?.args ?? []).slice(1)]
    const ticket = options?.envPairs && ticketFor(command)
    if (!ticket) return spawn(given)
    const entries = options.envPairs!.map(pair => /^(=?[^=]*)=?(.*)$/s.exec(pair)!.slice(1))
    const environment = withTicket(Object.fromEntries(entries) as Environment, command, options, ticket)
    const envPairs = Object.entries(environment).map(([name, value]) => `${name}=${value}`)
    const result = spawn({ ...options, envPairs })
    enforceSignals(child, new RunDirectory(ticket.directory))
    return result
  })

  for (const name of ['spawnSync', 'execFileSync', 'execSync']) {
    wrapMethod(childProcess, name, (run, args) => {
      const hasList = name !== 'execSync' && (Array.isArray(args[1]) || args[1] == null)
      const index = hasList ? 2 : 1
      const options = (args[index] ?? {}) as StartOptions & { env?: Environment; timeout?: number }
      const command = [args[0], ...(hasList ? ((args[1] ?? []) as unknown[]) : [])].map(String)
      const ticket = typeof options === 'object' && ticketFor(command)
      if (!ticket) return run(...args)
      const deadline = options.timeout ? now() + options.timeout : undefined
      const env = withTicket(options.env ?? process.env, command, options, { ...ticket, deadline })
      return whileBlocked(() => run(...Object.assign([...args], { [index]: { ...options, env } })))
    })
  }
}

function withTicket(given: Environment, command: string[], { cwd, uid }: StartOptions, ticket: Ticket): Environment {
  const environment: Environment = {}
  // `for…in` is used because Node also passes on the variables that the `env` object inherits from its prototype.
  for (const name in given) environment[name] = given[name]
  const names = Object.keys(environment)
  const line = command.join(' ')
  const startsNode = isNodeProgram(command[0]!)
  const warn = (fault: string): void => new RunDirectory(ticket.directory).warn(`"${line.slice(0, 200)}" ${fault}.`)

  if (!(startsNode ? names.length : names.some(name => /^path$/i.test(name)))) {
    if (/\b(node|tsx)\b/.test(line)) warn('was given an empty environment, or one without PATH')
    return environment
  }
  if (!startsNode && /\bNODE_OPTIONS=/.test(line) && !/[$%]\{?NODE_OPTIONS|cross-env/.test(line))
    warn('replaces NODE_OPTIONS: start its value with $NODE_OPTIONS')
  // Under the permission model, Node would refuse to read the preload, and the child would crash.
  if (/(^|\s)--(experimental-)?permission\b/.test(`${line} ${environment.NODE_OPTIONS}`)) {
    warn("runs under Node's permission model")
    return environment
  }
  // Another user can neither write to the run's directory nor, perhaps, read the preload.
  if (uid != null && uid !== process.geteuid?.()) {
    if (startsNode || /\b(node|tsx)\b/.test(line)) warn('runs as another user')
    return environment
  }
  const nodeCommand = startsNode ? command : (nodeCommandIn(line) ?? nodeCommandIn(command[command.length - 1]!))
  if (nodeCommand) {
    const folder = cwd instanceof URL ? fileURLToPath(cwd) : cwd || '.'
    environment.NODE_OPTIONS ??= nodeOptionsOfEnvFiles(nodeCommand, String(folder))
  }
  return environmentWith(environment, ticket)
}

/**
 * Finds the ticket that a parent left for the copy of this package at `runtime`, and removes all traces of it from the
 * environment.
 */
export function takeTicket(runtime: string): Ticket | undefined {
  const { env } = process
  for (const name of Object.keys(env).filter(name => name.startsWith(`${TICKET_VARIABLE_PREFIX}__`))) {
    const ticket = JSON.parse(env[name]!) as Ticket
    if (resolve(ticket.runtime) !== runtime) continue
    delete env[name]
    const option = nodeOptionOf(ticket)
    if (env.NODE_OPTIONS === option) delete env.NODE_OPTIONS
    else if (env.NODE_OPTIONS) env.NODE_OPTIONS = env.NODE_OPTIONS.replace(`${option} `, '').replace(option, '')
    return ticket
  }
  return undefined
}

/**
 * Makes sure that a signal still ends a child. The child catches SIGTERM and SIGINT to send its hits, and cannot act on
 * them while its event loop is blocked. It is then killed, and its parent is told the signal that the parent sent.
 */
function enforceSignals(child: ChildProcess, directory: RunDirectory): void {
  const handle = (child as { _handle?: { kill?: unknown; onexit: unknown } })._handle
  const { pid } = child
  if (!handle || pid === undefined) return
  let enforced: string | undefined
  wrapMethod(handle, 'onexit', (onExit, [code, signal]) =>
    onExit(code, signal === 'SIGKILL' ? (enforced ?? signal) : signal),
  )
  wrapMethod(handle, 'kill', (kill, [number]) => {
    const { constants } = builtin('os')
    const signal = Object.entries(constants.signals).find(([, value]) => value === number)?.[0]
    function enforce(): void {
      const isRunning = child.exitCode === null && child.signalCode === null
      const hasCounters = directory.has(markerFile(pid!)) || directory.has(askedFile(pid!))
      if (!isRunning || !hasCounters || directory.has(listenerFile(pid!))) return
      enforced = signal
      kill(constants.signals.SIGKILL)
    }
    if (!isSignal(signal)) return kill(number)
    directory.write(signalFile(pid), signal)
    setTimeout(enforce, GRACE).unref()
    return kill(number)
  })
}
