// The part of a server that Vite served or built, which starts the writing of its hits. It is bundled into that server.
import { resolve } from 'node:path'
import { quietly } from '../../../platform/support/errors'
import { OPTIONS_VARIABLE } from '../options'
import { warn, writeHitsTo } from './hit-writer'

export interface ServerSettings {
  directory: string
  /** The server writes without `VITE_COVERAGE`. A build that is deployed by mistake should not. */
  isAlwaysOn: boolean
}

export function start({ directory, isAlwaysOn }: ServerSettings): void {
  const { env } = process
  if (!isAlwaysOn && env.VITE_COVERAGE !== 'true')
    return warn('This server has coverage counters. Start it with VITE_COVERAGE=true to have its hits written.')
  const given = quietly(() => resolve((JSON.parse(env[OPTIONS_VARIABLE]!) as { dir: string }).dir))
  writeHitsTo(given ?? directory)
}
