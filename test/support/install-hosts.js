// Installs the Vitest versions under test, and lays out the built package beside it in the ways that users have it.
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { hostDirectory, hosts, installDirectory, mainHost, repository } from './hosts.js'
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

const manifestIn = folder => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
const majorIn = folder => manifestIn(folder).version.split('.')[0]

/** As npm does, gives the package its own copy of a dependency that the host has in another major version. */
function nestDependencies(installed, hostModules) {
  for (const name of Object.keys(manifestIn(repository).dependencies)) {
    const [own, hoisted] = [join(repository, 'node_modules', name), join(hostModules, name)]
    if (!existsSync(hoisted) || majorIn(own) === majorIn(hoisted)) continue
    const nested = join(installed, 'node_modules', name)
    mkdirSync(dirname(nested), { recursive: true })
    symlinkSync(own, nested, 'junction')
  }
}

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
    if (copyBuiltPackage(join(target, name))) nestDependencies(join(target, name), modules)
  }
}

for (const host of new Set([...hosts, mainHost])) installHost(host, isNew => layOut(host, isNew))
