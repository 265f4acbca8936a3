import { mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { hostDirectory, repository, setUpHosts } from '../support/hosts.js'
import { copyBuiltPackage, installHost } from '../support/install-steps.js'

const { dependencies } = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'))

/** A host may have other versions of this package's dependencies, as Angular has of Babel. */
function installBuiltPackage(target) {
  if (!copyBuiltPackage(target)) return
  for (const name of Object.keys(dependencies)) {
    const link = join(target, 'node_modules', name)
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(join(repository, 'node_modules', name), link)
  }
}

export function setup() {
  for (const host of setUpHosts) {
    installHost(host, () => {
      for (const name of ['vitest-istanbul', '@vitest/coverage-istanbul'])
        installBuiltPackage(join(hostDirectory(host), 'node_modules', name))
    })
  }
}
