// What `--import vitest-istanbul/register` does in each process and thread.
import { syncBuiltinESMExports } from 'node:module'
import { resolve } from 'node:path'
import { relativePath, topFolderOf } from '../../../platform/support/files'
import { OWN_DIRECTORY } from '../../../platform/vitest/browser-access'
import { hookLoading } from '../../loading/hooks'
import { register } from '../page/app-runtime'
import { realmIn } from '../page/realm'
import { readAppOptions, settingsOf } from '../settings'
import { givenOptions, OPTIONS_VARIABLE } from './given-options'
import { writeHitsTo } from './hit-writer'
import { REGISTER_GLOBAL, serverCounters, type Registration } from './server-counters'

/** Passes the first process's folder on, so that all of them count the same files and write to one place. */
const ROOT_VARIABLE = 'APP_COVERAGE_ROOT'

/** Yarn keeps its own code in the repository. */
const OF_TOOLS = ['.yarn', '.pnp.*']

function registrationOf(root: string): Registration {
  const given = readAppOptions(givenOptions(), OPTIONS_VARIABLE)
  const top = relativePath(root, topFolderOf(root))
  const fromTop = (glob: string): string => (top ? `${top}/${glob}` : glob)
  // `**` does not match `..`, so each folder up to the repository's root is named.
  const above = top ? top.split('/').map((_, steps) => `${'../'.repeat(steps + 1)}**`) : []
  const settings = settingsOf({ include: ['**', ...above], ...given })
  return { ...settings, exclude: [...settings.exclude, ...OF_TOOLS.map(fromTop)], root }
}

export function countServer(): void {
  if (REGISTER_GLOBAL in globalThis) return
  const settings = registrationOf((process.env[ROOT_VARIABLE] ??= process.cwd()))
  if (!settings.enabled) return
  function registerAndWrite(size: number, definition: string): number[] {
    const slots = register(size, definition)
    const realm = realmIn(globalThis)!
    if (!realm.isWritten) writeHitsTo(resolve(settings.root, settings.dir))
    realm.isWritten = true
    return slots
  }
  Object.defineProperty(globalThis, REGISTER_GLOBAL, { value: registerAndWrite })
  hookLoading({
    withCounters: serverCounters(settings),
    thread: { path: `${OWN_DIRECTORY}server-hooks.js`, data: settings },
  })
  syncBuiltinESMExports()
}
