#!/usr/bin/env node
import { version } from '../package.json'
import { HELP } from './cli/help'
import { merge } from './cli/merge'
import { show } from './cli/show'
import { UsageError } from './cli/usage'
import { who } from './cli/who'
import { UserError } from './platform/support/errors'

async function main([command, ...args]: string[]): Promise<void> {
  const wantsHelp = command === 'help' || [command, ...args].some(arg => arg === '--help' || arg === '-h')
  if (wantsHelp) console.log(HELP)
  else if (command === '--version' || command === '-v') console.log(version)
  else if (command === 'show') await show(args)
  else if (command === 'who') who(args)
  else if (command === 'merge') await merge(args)
  else if (command === 'check') await (await import('./cli/check')).check(args)
  else if (command === 'mutate') await (await import('./cli/mutate')).mutate(args)
  else if (command === undefined) throw new UsageError('Give a command: show, who, check, merge or mutate.')
  else
    throw new UsageError(
      `Unknown command ${JSON.stringify(command)}. The commands are show, who, check, merge and mutate.`,
    )
}

try {
  await main(process.argv.slice(2))
} catch (error) {
  if (!(error instanceof UserError)) throw error
  console.error(`vitest-istanbul: ${error.message}`)
  process.exitCode = error instanceof UsageError ? 2 : 1
}
