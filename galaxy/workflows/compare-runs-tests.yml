- doc: Two programs against the truth, with the numbers of test-data/genome/expected.tsv
  job:
    first run: {class: File, path: ../test-data/NOTUNG.zip, filetype: zip}
    second run: {class: File, path: ../test-data/RANGER-DTL.zip, filetype: zip}
    true reconciliations: {class: File, path: ../test-data/truth.tar.gz, filetype: tar.gz}
    species tree: {class: File, path: ../test-data/genome.nwk, filetype: newick}
  outputs:
    distances families:
      asserts:
        has_n_lines: {n: 13}
        has_line_matching: {expression: 'OG0002\treference\t.*\t36\t0.0714286\t6\t10\t.*'}
    events branches:
      asserts:
        has_n_lines: {n: 55}
    consensus reconciliations:
      asserts:
        has_text: {text: "<recGeneTree", n: 6}
