import { sourceDigest } from '../../platform/support/files'
import { gapsOf, type RunResults } from '../model/run'

/**
 * Leaves out the results that are for another text than their file has now, and notes each as a gap. A result without
 * a hash, as from an older blob, is taken to fit. So is that of a file which is not on disk.
 */
export function withoutStaleResults<Results extends RunResults>(run: Results, hashOnDisk = sourceDigest): Results {
  const files = new Map(run.files)
  const stale = [...files].filter(([path, { hash }]) => hash !== undefined && (hashOnDisk(path) ?? hash) !== hash)
  const paths = stale.map(([path]) => path)
  for (const path of paths) files.delete(path)
  return { ...run, files, gaps: [...run.gaps, ...gapsOf('changed', paths)] }
}
