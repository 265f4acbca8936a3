import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { hostDirectory, repository } from './hosts.js'

/** Installs a host unless it is up to date, and then calls `layOut` with whether it did. */
export function installHost(host, layOut, flags = []) {
  const cwd = hostDirectory(host)
  const lock = readFileSync(join(cwd, 'package-lock.json'), 'utf8')
  const stamp = join(cwd, 'node_modules/.installed-lock')
  const isNew = !existsSync(stamp) || readFileSync(stamp, 'utf8') !== lock
  if (isNew)
    execFileSync('npm', ['ci', '--no-audit', '--no-fund', '--loglevel=error', ...flags], { cwd, stdio: 'inherit' })
  layOut(isNew)
  writeFileSync(stamp, lock)
}

export function copyBuiltPackage(target) {
  rmSync(target, { recursive: true, force: true })
  for (const shipped of ['package.json', 'dist'])
    cpSync(join(repository, shipped), join(target, shipped), { recursive: true })
}
