// Installs the Vitest versions under test, and lays out the built package beside it in the ways that users have it.
import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { hostDirectory, hosts, installDirectory, mainHost, repository } from './hosts.js'

const UPSTREAM = '@vitest/coverage-istanbul'
/** For each install: the name that this package has there, and whether upstream is there too. */
const INSTALLS = {
  own: { name: 'vitest-istanbul' },
  alias: { name: UPSTREAM },
  both: { name: 'vitest-istanbul', withUpstream: true },
}
/** These import Vitest or a provider by name, so each install needs its own copy. The rest resolve upwards. */
const COPIED = ['vitest', '@vitest', '@cloudflare/vitest-pool-workers']

for (const host of new Set([...hosts, mainHost])) {
  const modules = join(hostDirectory(host), 'node_modules')
  const lock = readFileSync(join(hostDirectory(host), 'package-lock.json'), 'utf8')
  const stamp = installDirectory(host, 'installed-lock.json')
  const isCurrent = existsSync(modules) && existsSync(stamp) && readFileSync(stamp, 'utf8') === lock
  if (!isCurrent) {
    execFileSync('npm', ['ci', '--no-audit', '--no-fund', '--loglevel=error'], {
      cwd: hostDirectory(host),
      stdio: 'inherit',
    })
    rmSync(installDirectory(host, ''), { recursive: true, force: true })
  }

  for (const [install, { name, withUpstream }] of Object.entries(INSTALLS)) {
    const target = join(installDirectory(host, install), 'node_modules')
    if (!isCurrent) {
      for (const copied of COPIED)
        if (existsSync(join(modules, copied))) cpSync(join(modules, copied), join(target, copied), { recursive: true })
      if (withUpstream) cpSync(join(modules, 'upstream-istanbul'), join(target, UPSTREAM), { recursive: true })
    }
    rmSync(join(target, name), { recursive: true, force: true })
    for (const shipped of ['package.json', 'dist'])
      cpSync(join(repository, shipped), join(target, name, shipped), { recursive: true })
  }
  writeFileSync(stamp, lock)
}
