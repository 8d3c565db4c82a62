/**
 * Stryker wraps each expression in a call that tests for its mutant and a call that counts a hit, which makes a
 * numerical loop some fifty times slower. This plugin puts an integer comparison before the first, which still decides,
 * and makes the second an array increment. If Stryker renames its helpers, nothing matches and the run is only slow.
 */
export const fastMutationSwitches = {
  name: 'fast-mutation-switches',
  enforce: 'post',
  transform(source) {
    if (!source.includes('function stryMutAct_')) return undefined;
    const code = source
      .replace(/stryMutAct_\w+\("(\d+)"\)/g, (call, id) => `(activeMutant_ === ${id} && ${call})`)
      .replace(/stryCov_\w+\(("[\d",\s]+")\)/g, (_, ids) => {
        const increments = ids.match(/\d+/g).map((id) => `mutantHits_[${id}]++`);
        return `(activeMutant_ < 0 && (${increments.join(', ')}))`;
      });
    const head = 'const { active: activeMutant_, hits: mutantHits_ } = globalThis.mutationSwitches;';
    return { code: head + code, map: { mappings: '' } };
  },
};
