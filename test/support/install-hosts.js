// Installs the Vitest versions under test, and lays out the built package beside it in the ways that users have it.
import { cpSync, existsSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { hostDirectory, hosts, installDirectory, mainHost } from './hosts.js'
import { copyBuiltPackage, installHost } from './install-steps.js'

const UPSTREAM = '@vitest/coverage-istanbul'
/** For each install: the name that this package has there, and whether upstream is there too. */
const INSTALLS = {
  own: { name: 'vitest-istanbul' },
  alias: { name: UPSTREAM },
  both: { name: 'vitest-istanbul', withUpstream: true },
}
/** These import Vitest or a provider by name, so each install needs its own copy. The rest resolve upwards. */
const COPIED = ['vitest', '@vitest', '@cloudflare/vitest-pool-workers']

function layOut(host, isNew) {
  const modules = join(hostDirectory(host), 'node_modules')
  if (isNew) rmSync(installDirectory(host, ''), { recursive: true, force: true })
  for (const [install, { name, withUpstream }] of Object.entries(INSTALLS)) {
    const target = join(installDirectory(host, install), 'node_modules')
    if (!existsSync(target)) {
      for (const copied of COPIED)
        if (existsSync(join(modules, copied))) cpSync(join(modules, copied), join(target, copied), { recursive: true })
      if (withUpstream) cpSync(join(modules, 'upstream-istanbul'), join(target, UPSTREAM), { recursive: true })
    }
    copyBuiltPackage(join(target, name))
  }
}

for (const host of new Set([...hosts, mainHost])) installHost(host, isNew => layOut(host, isNew))
