from smtflow.systems.components import parser

Parses = parser.Planned
