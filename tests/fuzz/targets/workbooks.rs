#![no_main]

use tagwright::fuzzing::{WORKBOOKS, let_libraries_unwind};

libfuzzer_sys::fuzz_target!(
    init: {
        let_libraries_unwind();
        WORKBOOKS.prepare();
    },
    |input| WORKBOOKS.run(input)
);
