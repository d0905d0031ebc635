"""Messages that the tablet shows too name no option, so the command line adds it."""

from fieldtally_core.reporting.language import Translator

_SETTLED_BY = {
    "problem.logger_channel_empty": "--channel",
    "problem.logger_channel_unclear": "--channel",
    "problem.logger_no_such_channel": "--channel",
    "problem.logger_several_channels": "--channel",
    "problem.logger_date_ambiguous": "--date-order",
    "problem.logger_dates_jump": "--date-order",
    "problem.logger_wrong_date_order": "--date-order",
    "problem.logger_several_sheets": "--sheet",
    "problem.logger_unit_unclear": "--unit",
    "problem.logger_wrong_unit": "--unit",
}


class HintingTranslator(Translator):
    def __call__(self, key: str, /, **params: object) -> str:
        message = super().__call__(key, **params)
        if key not in _SETTLED_BY:
            return message
        return super().__call__("logger.with_option", message=message, option=_SETTLED_BY[key])
