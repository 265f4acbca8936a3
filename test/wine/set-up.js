// Installs Node for Windows and each Vitest version, and creates the Wine prefix.
import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { allHosts, hostDirectory, installDirectory, repository } from '../support/hosts.js'
import { copyBuiltPackage, installHost } from '../support/install-steps.js'
import { OWN_DRIVE, wineEnvironment } from './wine-project.js'

function layOut(isNew) {
  for (const host of allHosts) {
    const target = join(installDirectory(`wine/${host}`, 'own'), 'node_modules')
    if (isNew) rmSync(target, { recursive: true, force: true })
    const vitest = join(hostDirectory('wine'), `node_modules/vitest-${host}`)
    if (!existsSync(target)) cpSync(vitest, join(target, 'vitest'), { recursive: true })
    copyBuiltPackage(join(target, 'vitest-istanbul'))
  }
}

export function setup() {
  installHost('wine', layOut)
  const drive = join(wineEnvironment.WINEPREFIX, 'dosdevices', OWN_DRIVE.toLowerCase())
  if (existsSync(drive)) return
  execFileSync('wine', ['wineboot', '--init'], { env: { ...process.env, ...wineEnvironment }, stdio: 'ignore' })
  rmSync(drive, { force: true })
  symlinkSync(repository, drive)
}
