// The part of a server that Vite served or built, which starts the writing of its hits. It is bundled into that server.
import { resolve } from 'node:path'
import { messageOf } from '../../../platform/support/errors'
import { warn } from '../warn'
import { givenOptions, OPTIONS_VARIABLE } from './given-options'
import { writeHitsTo } from './hit-writer'

export interface ServerSettings {
  directory: string
  /** The server writes without `VITE_COVERAGE`. A build that is deployed by mistake should not. */
  isAlwaysOn: boolean
}

export function start({ directory, isAlwaysOn }: ServerSettings): void {
  if (!isAlwaysOn && process.env.VITE_COVERAGE !== 'true')
    return warn('This server has coverage counters. Start it with VITE_COVERAGE=true to have its hits written.')
  writeHitsTo(givenDirectory(directory))
}

/** This runs while the app loads a module, so a fault in the variable must not throw. */
function givenDirectory(usual: string): string {
  try {
    const { dir = usual } = (givenOptions() ?? {}) as { dir?: unknown }
    if (typeof dir === 'string') return resolve(dir)
    warn(`${OPTIONS_VARIABLE}.dir must be a string. The hits go to ${usual}.`)
  } catch (error) {
    warn(`${messageOf(error)}. The hits go to ${usual}.`)
  }
  return usual
}
