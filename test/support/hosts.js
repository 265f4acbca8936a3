import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const repository = fileURLToPath(new URL('../..', import.meta.url))

/** The Vitest versions under test. Each is a folder in test/hosts with its own lock file. */
export const allHosts = ['v3', 'v4', 'v5']
/** Tests that do not depend on the version run on this one. */
export const mainHost = 'v5'
const asked = process.env.TEST_HOSTS ?? mainHost
export const hosts = asked === 'all' ? allHosts : asked.split(',')

/** Most tests wait for a Vitest of their own, which starts a fifth sooner with Node's compile cache. */
export const compileCache = join(repository, 'node_modules/.cache/node-compile')

export const hostDirectory = host => join(repository, 'test/hosts', host)

/** Heavy installs, each with Vitest 5, for `npm run test:set-ups`. They have this package under both of its names. */
export const setUpHosts = ['angular', 'astro', 'qwik', 'tools']

/** A folder whose node_modules are what a user would have for one way in. */
export const installDirectory = (host, install) =>
  setUpHosts.includes(host) ? hostDirectory(host) : join(hostDirectory(host), 'installs', install)

/** Vitest 5 needs Node 22, so its host brings a Node of its own. */
export const newerNode = join(hostDirectory('v5'), 'node_modules/node/bin/node')
export const nodeFor = host => (['v3', 'v4'].includes(host) ? process.execPath : newerNode)
