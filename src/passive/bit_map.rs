//! Which bits of an identifier are which field, and what each says.

use super::animal::{self, Animal};
use super::identity::Identity;
use super::level::filter_meaning;
use super::scheme::{self, MAX_PREFIX_LEN, Part, Scheme};
use crate::field_tree::{Node, bit_fields};

impl Identity {
    /// The fields of each reading that fits, and some even for bits that fit none. They count from
    /// the bit `start`.
    pub fn bit_maps(&self, start: usize) -> Vec<Vec<Node>> {
        let mut maps = Vec::new();
        maps.extend(self.epc_map(start));
        if let Some(animal) = &self.animal {
            maps.extend(self.animal_map(animal, start));
        }
        if maps.is_empty()
            && let [header, rest @ ..] = &self.bytes[..]
        {
            let name = format!(
                "{header:02X}: {}",
                self.header_name().unwrap_or("no known construct")
            );
            maps.push(bit_fields(
                start,
                [
                    ("Header", 8, name),
                    ("Not decoded", 8 * rest.len(), crate::hex::joined(rest)),
                ],
            ));
        }
        maps
    }

    /// An invalid identifier is mapped too, to show where it is wrong.
    fn epc_map(&self, start: usize) -> Option<Vec<Node>> {
        self.epc.as_ref()?;
        let scheme = Scheme::with_header(*self.bytes.first()?)
            .filter(|scheme| scheme.bits as usize == 8 * self.bytes.len())?;
        let identifier = scheme::as_number(&self.bytes);
        let partition = scheme.partition(identifier);
        let field = |(part, bits): (Part, u32)| {
            let number = scheme.span(part, partition).read(identifier);
            let is_at_fault = self.fault().is_some_and(|fault| fault.part == Some(part));
            let value = match (part, self.valid_epc()) {
                (Part::Index, None) if is_at_fault => format!("{number}: unknown"),
                _ if is_at_fault => format!("{number}: invalid"),
                (Part::Header, _) => format!("{number:02X}: {}", scheme.name),
                (Part::Filter, _) => format!("{number}: {}", filter_meaning(scheme.kind, number)),
                (Part::Partition, _) => format!(
                    "{number}: a prefix of {} digits",
                    u64::from(MAX_PREFIX_LEN) - number
                ),
                (Part::Index, Some(epc)) => format!("{number}: {}", epc.owner()),
                (Part::Code | Part::Prefix, Some(epc)) => epc.owner(),
                (Part::Reference, Some(epc)) => epc.reference(),
                _ => number.to_string(),
            };
            (part.name(scheme.kind), bits as usize, value)
        };
        Some(bit_fields(start, scheme.fields(partition).map(field)))
    }

    fn animal_map(&self, animal: &Animal, start: usize) -> Option<Vec<Node>> {
        let [
            content_type,
            flex_type,
            content_len,
            flex_len,
            user_memory,
            reissue,
            check,
        ] = animal::header_values(*self.bytes.first_chunk()?);
        let words = [
            format!(
                "{content_type}: {}",
                animal
                    .system()
                    .map_or("not in the standard", |system| system.name())
            ),
            format!("{flex_type}: {}", animal.flex_kind.name()),
            format!("{content_len} bytes"),
            format!("{flex_len} bytes"),
            format!(
                "{user_memory}: {}",
                if animal.has_user_memory {
                    "written"
                } else {
                    "not written"
                }
            ),
            reissue.to_string(),
            format!("{check:X}"),
        ];
        let header = animal::HEADER
            .into_iter()
            .zip(words)
            .map(|((name, bits), value)| (name, bits as usize, value));
        let [content, flex] = [content_len, flex_len].map(usize::from);
        let padding = self.bytes.len() - animal::HEADER_LEN - content - flex;
        let body = [
            ("Animal ID", 8 * content, animal.id.clone()),
            ("Flex", 8 * flex, animal.flex.clone()),
            ("Padding", 8 * padding, String::new()),
        ];
        Some(bit_fields(start, header.chain(body)))
    }
}
