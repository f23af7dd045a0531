"""Checks declarations, and resolves the names in commands to qualified ones."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Container, Iterable, Sequence
from dataclasses import replace
from itertools import chain

from ..diagnostics import Report
from ..syntax import tree
from .model import Procedure, Rule
from .modules import Module
from .rules import check_rule

_Scope = ChainMap[str, tuple[str, tree.Declaration]]  # Name to qualified name and declaration.


class Resolver:
    def __init__(self, report: Report, modules: Sequence[Module]) -> None:
        self.report = report
        self.rules: dict[str, Rule] = {}
        self.procedures: dict[str, Procedure] = {}
        self.declared: dict[str, tree.Declaration] = {}  # The main file's rules and procedures.
        self.used = {"Main"}
        # Messages that are held back until it is known what Main reaches. Each unknown name comes
        # with its calling procedure, a message, and the names that might have been meant.
        self.unknown: list[tuple[str, tree.Name, str, Iterable[str]]] = []
        self.of_imported_rules: dict[str, Report] = {}
        self.caller = ""
        self.scopes = {
            it: self._declare(it.declarations or (), it.prefix, ChainMap()) for it in modules
        }
        for module in modules:
            self.module = module
            self._define(module.declarations or (), module.prefix, self.scopes[module])

    def warn_of_unused(self) -> None:
        for name, declaration in self.declared.items():
            if name not in self.used:
                what = f"{declaration.kind} `{declaration.name.text}`"
                self.report.warn(declaration.span, f"{what} is not used")

    def report_on_reached(self, reached: Container[str]) -> None:
        """Report the held-back messages. In dead code, an unknown name is only a warning.

        Real programs have such code. Imported dead code gets no warning, as it is to be expected.
        """
        for caller, name, message, known in self.unknown:
            if caller in reached:
                self.report.error(name.span, message, self.report.suggest(name.text, known))
            elif caller in self.declared:
                self.report.warn(name.span, message)
        for rule, report in self.of_imported_rules.items():
            self.report.include(report.messages() if rule in reached else report.errors)

    def _declare(
        self, declarations: Sequence[tree.Declaration], prefix: str, outer: _Scope
    ) -> _Scope:
        scope = outer.new_child()
        for declaration in declarations:
            name = declaration.name
            self._check_name(declaration, is_local=bool(outer))
            if name.text in scope.maps[0]:
                line = scope[name.text][1].span.line
                hint = f"the first is on line {line}"
                self.report.error(name.span, f"`{name.text}` is declared twice", hint)
            else:
                scope[name.text] = prefix + name.text, declaration
        return scope

    def _check_name(self, declaration: tree.Declaration, is_local: bool) -> None:
        name, kind = declaration.name, declaration.kind
        if name.text[0].isupper() == (kind == "rule"):
            recased = name.text[0].swapcase() + name.text[1:]
            case = "lower" if kind == "rule" else "upper"
            hint = f"{kind} names start in {case} case; did you mean `{recased}`?"
            self.report.error(name.span, f"`{name.text}` cannot name a {kind}", hint)
        elif kind == "module" and is_local:
            self.report.error(declaration.span, "an import cannot be local to a procedure")
        elif kind == "module" and name.text == "Main":
            self.report.error(name.span, "`Main` cannot name a module")
        elif name.text == "Main" and is_local:
            self.report.error(name.span, "`Main` cannot be a local procedure")

    def _define(self, declarations: Sequence[tree.Declaration], prefix: str, scope: _Scope) -> None:
        is_imported = bool(self.module.prefix)
        for declaration in declarations:
            name = prefix + declaration.name.text
            if not (is_imported or isinstance(declaration, tree.Import)):
                self.declared[name] = declaration
            if isinstance(declaration, tree.Procedure):
                inner = self._declare(declaration.locals, name + ".", scope)
                self._define(declaration.locals, name + ".", inner)
                self.caller = name
                body = self._resolve(declaration.body, inner)
                self.procedures.setdefault(name, Procedure(name, body, declaration.span))
            elif isinstance(declaration, tree.Rule):
                report = self.report
                if is_imported:
                    report = self.of_imported_rules.setdefault(name, Report(self.module.source))
                self.rules[name] = check_rule(report, declaration, name)

    def _resolve(self, command: tree.Command, scope: _Scope) -> tree.Command:
        parts = [self._resolve(each, scope) for each in tree.subcommands(command)]
        match command:
            case tree.Sequence():
                return replace(command, commands=tuple(parts))
            case tree.Branch():
                return replace(command, condition=parts[0], then=parts[1], otherwise=parts[2])
            case tree.Loop():
                return replace(command, body=parts[0])
            case tree.Choice():
                return replace(command, first=parts[0], second=parts[1])
            case tree.ProcedureCall():
                name, meaning = self._look_up(command.name, scope)
                if isinstance(meaning, tree.Procedure):
                    return replace(command, name=name)
                return tree.RuleCall((name,), span=command.span)
            case tree.RuleCall():
                found = [self._look_up(name, scope) for name in command.names]
                for name, meaning in found:
                    if isinstance(meaning, tree.Procedure):
                        what = f"`{meaning.name.text}` is a procedure"
                        self.report.error(name.span, f"{what}, but a set holds only rules")
                return replace(command, names=tuple(name for name, _ in found))
        return command

    def _look_up(self, call: tree.Name, scope: _Scope) -> tuple[tree.Name, tree.Declaration | None]:
        """The qualified name and its declaration, or the name as written and None if unknown."""
        name, place = call, "here"
        if isinstance(call, tree.ImportedName):
            module = self._imported(call.module)
            if module is None or module.declarations is None:
                return call, None  # The fault is in the import, and is reported there.
            name, scope, place = call.member, self.scopes[module], f"in {module.source.name}"
        qualified, meaning = scope.get(name.text, ("", None))
        if isinstance(meaning, tree.Rule | tree.Procedure):
            self.used.add(qualified)
            return tree.Name(qualified, span=call.span), meaning
        kind = "procedure" if name.text[0].isupper() else "rule"
        message = f"there is no {kind} `{name.text}` {place}"
        known: Iterable[str] = (it for it, (_, each) in scope.items() if each.kind != "module")
        if name is call:
            known = chain(known, ["skip", "fail", "break"])
            if meaning:
                message = f"`{name.text}` is a module; call what it holds, as in `{name.text}.Main`"
        self.unknown.append((self.caller, name, message, known))
        return call, None

    def _imported(self, name: tree.Name) -> Module | None:
        """The module that the current file has imported under a name."""
        _, declaration = self.scopes[self.module].get(name.text, ("", None))
        if isinstance(declaration, tree.Import):
            return self.module.imports.get(declaration)
        known = [each.name.text for each in self.module.imports]
        self.unknown.append((self.caller, name, f"no file is imported as `{name.text}`", known))
        return None
