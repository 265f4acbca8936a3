import type { Vite } from 'vitest/node'
import type { AppCoverageOptions } from './measure/app/options'

export type { AppCoverageOptions }

/** Counts the code of a served or built app. It does nothing unless `VITE_COVERAGE=true` or `enabled` is set. */
export function appCoverage(options: AppCoverageOptions = {}): Vite.PluginOption {
  if (!(options.enabled ?? process.env.VITE_COVERAGE === 'true')) return []
  // A variable keeps the instrumenter out of this file, which every start of Vite loads.
  const path = './app-plugins.js'
  return import(/* @vite-ignore */ path).then(({ appPlugins }) => appPlugins(options))
}
