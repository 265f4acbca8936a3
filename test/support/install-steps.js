import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { hostDirectory, repository } from './hosts.js'

/** Installs a host's packages unless they are up to date. This needs neither the build nor its dependencies. */
export function downloadHost(host) {
  const cwd = hostDirectory(host)
  const lock = readFileSync(join(cwd, 'package-lock.json'), 'utf8')
  const stamp = join(cwd, 'node_modules/.installed-lock')
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === lock) return
  // Without --force, npm refuses a package for another system.
  const flags = host === 'wine' ? ['--force'] : []
  execFileSync('npm', ['ci', '--no-audit', '--no-fund', '--loglevel=error', ...flags], { cwd, stdio: 'inherit' })
  writeFileSync(stamp, lock)
}

/** Downloads a host, and then calls `layOut` with whether its packages are new since the last call. */
export function installHost(host, layOut) {
  downloadHost(host)
  const stamp = join(hostDirectory(host), 'node_modules/.laid-out')
  layOut(!existsSync(stamp))
  writeFileSync(stamp, '')
}

const stampIn = folder => join(folder, 'dist/.built-from')

/** Returns false if `target` has this build already. It is then left alone, since another suite may be using it. */
export function copyBuiltPackage(target) {
  if (existsSync(stampIn(target)) && readFileSync(stampIn(target)).equals(readFileSync(stampIn(repository))))
    return false
  rmSync(target, { recursive: true, force: true })
  for (const shipped of ['package.json', 'dist'])
    cpSync(join(repository, shipped), join(target, shipped), { recursive: true })
  return true
}
