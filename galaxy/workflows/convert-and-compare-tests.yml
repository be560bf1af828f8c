- doc: Without transfers, the three programs agree after conversion; a hostile name stays text
  job:
    reconciliations:
      class: Collection
      collection_type: list
      elements:
        - {class: File, identifier: "it's $(touch x); `id` & ../<b>", path: ../test-data/dl.notung.ntg}
        - {class: File, identifier: RANGER-DTL, path: ../test-data/dl.ranger.txt}
        - {class: File, identifier: ecceTERA, path: ../test-data/dl.eccetera.recPhyloXML}
  outputs:
    converted:
      element_tests:
        RANGER-DTL:
          asserts:
            has_text: {text: "<loss ", n: 17}
    distances:
      asserts:
        has_text: {text: "1\tit's $(touch x); `id` & ../<b>\tRANGER-DTL\t8\t"}
        has_line_matching: {expression: '.*\t0\t0\t0\t0', n: 3}
