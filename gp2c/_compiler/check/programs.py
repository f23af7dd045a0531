"""Checks declarations and resolves the names in commands."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Container, Sequence
from dataclasses import replace

from gp2c._recursion import deep_recursion

from ..diagnostics import Report, Source
from ..syntax import parse, tree
from .calls import called_by_main, check_calls
from .model import Procedure, Program, Rule
from .rules import check_rule

_Scope = ChainMap[str, tuple[str, tree.Declaration]]  # Name to qualified name and declaration.


def check_program(source: Source) -> Program:
    """Parse and check a program, or raise CompileError."""
    with deep_recursion():
        return check_declarations(report := Report(source), parse(report), needs_main=True)


def check_rules(source: Source) -> Program:
    """Like `check_program`, but a file that holds only rules needs no `Main`."""
    with deep_recursion():
        return check_declarations(report := Report(source), parse(report), needs_main=False)


def check_declarations(
    report: Report, declarations: Sequence[tree.Declaration], needs_main: bool
) -> Program:
    """Check parsed declarations, or raise CompileError. Call this under `deep_recursion`."""
    resolver = _Resolver(report)
    resolver.declare(declarations, "", ChainMap())
    if "Main" in resolver.procedures:
        resolver.warn_of_unused()
    elif (needs_main or not resolver.rules) and "main" not in resolver.procedures:
        hint = "a program starts from a declaration such as `Main = my_rule!`"
        missing = "`Main`" if needs_main else "`Main` or rule"
        report.error(report.source.whole, f"there is no {missing}", hint)
    procedures = called_by_main(check_calls(report, resolver.procedures))
    resolver.report_unknown(procedures)
    report.raise_errors()
    return Program(report.source, resolver.rules, procedures, report.messages())


class _Resolver:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.rules: dict[str, Rule] = {}
        self.procedures: dict[str, Procedure] = {}
        self.declared: dict[str, tree.Declaration] = {}
        self.used = {"Main"}
        self.unknown: list[tuple[str, tree.Name, _Scope]] = []  # With the calling procedure.
        self.caller = ""

    def declare(
        self, declarations: Sequence[tree.Declaration], prefix: str, outer: _Scope
    ) -> _Scope:
        scope = outer.new_child()
        for declaration in declarations:
            name = declaration.name
            self._check_name(declaration, is_local=bool(prefix))
            if name.text in scope.maps[0]:
                line = scope[name.text][1].span.line
                hint = f"the first is on line {line}"
                self.report.error(name.span, f"`{name.text}` is declared twice", hint)
            else:
                scope[name.text] = prefix + name.text, declaration
        for declaration in declarations:
            self._define(declaration, prefix + declaration.name.text, scope)
        return scope

    def warn_of_unused(self) -> None:
        for name, declaration in self.declared.items():
            if name not in self.used:
                kind = "rule" if isinstance(declaration, tree.Rule) else "procedure"
                self.report.warn(declaration.span, f"{kind} `{declaration.name.text}` is not used")

    def report_unknown(self, called: Container[str]) -> None:
        """An unknown name in dead code is only a warning, because real programs have such code."""
        for caller, name, scope in self.unknown:
            kind = "procedure" if name.text[0].isupper() else "rule"
            message = f"there is no {kind} `{name.text}` here"
            if caller in called or "Main" not in called:
                hint = self.report.suggest(name.text, [*scope, "skip", "fail", "break"])
                self.report.error(name.span, message, hint)
            else:
                self.report.warn(name.span, message)

    def _check_name(self, declaration: tree.Declaration, is_local: bool) -> None:
        name = declaration.name
        recased = name.text[0].swapcase() + name.text[1:]
        if isinstance(declaration, tree.Rule) and name.text[0].isupper():
            hint = f"rule names start in lower case; did you mean `{recased}`?"
            self.report.error(name.span, f"`{name.text}` cannot name a rule", hint)
        elif isinstance(declaration, tree.Procedure) and name.text[0].islower():
            hint = f"procedure names start in upper case; did you mean `{recased}`?"
            self.report.error(name.span, f"`{name.text}` cannot name a procedure", hint)
        elif name.text == "Main" and is_local:
            self.report.error(name.span, "`Main` cannot be a local procedure")

    def _define(self, declaration: tree.Declaration, name: str, scope: _Scope) -> None:
        self.declared[name] = declaration
        if isinstance(declaration, tree.Procedure):
            inner = self.declare(declaration.locals, name + ".", scope)
            self.caller = name
            body = self._resolve(declaration.body, inner)
            self.procedures.setdefault(name, Procedure(name, body, declaration.span))
        else:
            self.rules[name] = check_rule(self.report, declaration, name)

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

    def _look_up(self, name: tree.Name, scope: _Scope) -> tuple[tree.Name, tree.Declaration | None]:
        if name.text not in scope:
            self.unknown.append((self.caller, name, scope))
            return name, None
        qualified, meaning = scope[name.text]
        self.used.add(qualified)
        return replace(name, text=qualified), meaning
