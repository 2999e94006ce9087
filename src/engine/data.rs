//! Data into an engine and out of it.

use super::{Engine, Program};
use crate::{Error, Input, Language, Output};
use catena_data::Event;
use catena_engine::Machine;
use catena_values::{Fault, List, Value};
use std::io::Read;

impl Engine {
    /// Reads data and pushes it as one value, made of a language's own lists, records and numbers.
    pub fn read(&mut self, language: Language, input: &Input, mut data: impl Read) -> Result<(), Error> {
        self.metered(|machine| {
            let mut warnings = Vec::new();
            let value = catena_data::read(&input.request(language)?, &mut data, &mut warnings);
            warnings.into_iter().for_each(|warning| machine.io.host.warn(warning));
            value.map(|value| machine.stack.push(value))
        })
    }

    /// Writes the top value, which stays.
    pub fn write(&mut self, output: &mut Output) -> Result<(), Error> {
        self.metered(|machine| {
            let top = machine.stack.as_slice().last().cloned();
            output
                .write_value(machine, &top.ok_or_else(|| Fault::new("there is nothing to write: the stack is empty"))?)
        })
    }

    /// Runs a program for each record of some data as soon as it has arrived, and writes each value that it leaves.
    ///
    /// The program finds the record, and above it all that is on the stack now, which stays. The limits are for all
    /// the runs together. The output's format is JSON Lines, CSV or TSV.
    pub fn execute_for_each(
        &mut self,
        program: &Program,
        input: &Input,
        mut data: impl Read,
        output: &mut Output,
    ) -> Result<(), Error> {
        self.language = program.language;
        self.metered(|machine| {
            let request = input.request(program.language)?;
            let parameters = machine.stack.pop_list(machine.stack.depth())?;
            let result = catena_data::each(&request, &mut data, &mut |event| match event {
                Event::Record(record, line) => {
                    answer(machine, program, record, &parameters, output).map_err(|mut fault| {
                        fault.context =
                            Some(format!("for the record on line {line} of the input, at {}:{line}", request.name));
                        fault
                    })
                }
                Event::Warning(warning) => {
                    machine.io.host.warn(warning);
                    Ok(())
                }
                Event::Waiting => {
                    machine.io.warn_of_near_misses();
                    machine.io.flush_output()
                }
            });
            machine.stack.truncate(0);
            machine.stack.extend(parameters.into_iter()).and(result)
        })
    }
}

fn answer(
    machine: &mut Machine,
    program: &Program,
    record: Value,
    parameters: &List,
    output: &mut Output,
) -> catena_values::Result<()> {
    machine.stack.push(record);
    machine.stack.extend(parameters.iter().cloned())?;
    program.run_on(machine)?;
    let results = machine.stack.pop_list(machine.stack.depth())?;
    results.iter().try_for_each(|result| output.write_record(machine, result))
}
