// The process that holds Vitest. It leads a process group, so that all that the tests start can be ended with it.
import { rmSync } from 'node:fs'
import { messageOf } from '../../platform/support/errors'
import type { Reply, Requests } from '../protocol'
import { killTree } from './kill-tree'
import { TestRunner } from './test-runner'

const scratch = process.argv.splice(2)[0]!
const send = (reply: Reply): void => void (process.connected && process.send!(reply))
const runner = new TestRunner(scratch, send)

process.on('message', async ({ method, args }: { method: keyof Requests; args: never[] }) => {
  try {
    send({ value: await (runner[method] as (...args: never[]) => Promise<unknown>)(...args) })
  } catch (error) {
    send({ error: messageOf(error) })
  }
})

// The command ends this process by disconnecting, so it also ends when the command is killed.
async function end(): Promise<void> {
  await runner.close().catch(() => undefined)
  rmSync(scratch, { recursive: true, force: true })
  killTree(process.pid)
}

if (process.connected) process.on('disconnect', end)
else await end()
