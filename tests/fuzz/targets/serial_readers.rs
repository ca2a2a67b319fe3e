#![no_main]

use tagwright::fuzzing::SERIAL_READERS;

libfuzzer_sys::fuzz_target!(init: SERIAL_READERS.prepare(), |input| SERIAL_READERS.run(input));
