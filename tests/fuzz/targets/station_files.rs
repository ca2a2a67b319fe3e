#![no_main]

use tagwright::fuzzing::STATION_FILES;

libfuzzer_sys::fuzz_target!(init: STATION_FILES.prepare(), |input| STATION_FILES.run(input));
