// The command's end of the process that holds Vitest.
import { fork, type ChildProcess } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { UserError } from '../../platform/support/errors'
import { OWN_DIRECTORY } from '../../platform/vitest/browser-access'
import type { Reply, Requests } from '../protocol'
import { killTree } from './kill-tree'

const MAX_OUTPUT = 4000
/** The process ends itself well before this, unless a plugin or `globalSetup` blocks it. */
const MAX_CLOSE_MS = 30_000

export class RunnerDied extends UserError {}

export class RunnerProcess {
  onProgress: ((progress: 'started' | 'ended', testFile: number) => void) | undefined
  private readonly scratch = mkdtempSync(join(tmpdir(), 'vitest-istanbul-'))
  private readonly child: ChildProcess
  private readonly exited: Promise<void>
  private waiting: { resolve: (value: never) => void; reject: (error: Error) => void } | undefined
  /** The end of what Vitest and the config printed. It is shown only if the process dies. */
  private output = ''

  constructor(cwd?: string) {
    const child = (this.child = fork(`${OWN_DIRECTORY}node/mutate-runner.js`, [this.scratch], {
      cwd,
      detached: process.platform !== 'win32',
      serialization: 'advanced',
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
      // Every run starts a worker, and with this cache a worker does not compile Vitest again.
      env: { NODE_COMPILE_CACHE: join(this.scratch, 'compiled'), ...process.env },
    }))
    for (const stream of [child.stdout!, child.stderr!])
      stream.setEncoding('utf8').on('data', text => (this.output = (this.output + text).slice(-MAX_OUTPUT)))
    child.on('message', (reply: Reply) => {
      if ('progress' in reply) this.onProgress?.(reply.progress, reply.testFile)
      else if ('error' in reply) this.waiting?.reject(new UserError(`Vitest failed: ${reply.error}`))
      else if ('value' in reply) this.waiting?.resolve(reply.value as never)
    })
    this.exited = new Promise<void>(resolve => child.on('exit', () => resolve()).on('error', () => resolve())).then(
      () => this.cleanUp(),
    )
  }

  /** One request may be open at a time. */
  ask<Method extends keyof Requests>(
    method: Method,
    ...args: Parameters<Requests[Method]>
  ): Promise<Awaited<ReturnType<Requests[Method]>>> {
    return new Promise((resolve, reject) => {
      this.waiting = { resolve, reject }
      this.child.send({ method, args }, error => error && reject(this.death()))
    })
  }

  /** Ends the process and all that it started. An open request is rejected with `RunnerDied`. */
  async close(): Promise<void> {
    if (this.child.connected) this.child.disconnect()
    const backstop = setTimeout(() => killTree(this.child.pid!), MAX_CLOSE_MS)
    await this.exited
    clearTimeout(backstop)
  }

  private cleanUp(): void {
    killTree(this.child.pid!)
    for (const stream of [this.child.stdout!, this.child.stderr!]) stream.destroy()
    rmSync(this.scratch, { recursive: true, force: true, maxRetries: 5 })
    this.waiting?.reject(this.death())
  }

  private death(): RunnerDied {
    return new RunnerDied(`Vitest ended unexpectedly.\n${stripVTControlCharacters(this.output)}`.trim())
  }
}
