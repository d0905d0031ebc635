"""A tablet that follows the sync protocol in docs/api.md."""


def key(change):
    if change["type"] == "record":
        return change["record"]["id"]
    # The simulation numbers its reviews, in their reasons.
    return int(change["reason"]), change["record"], change["action"]


class Tablet:
    def __init__(self, study, token, name):
        self.name = name
        self.path, self.token, self.cursor, self.more = f"/studies/{study}/sync", token, None, False
        self.own, self.waiting, self.pulled, self.reviews = {}, {}, {}, {}
        self.heard, self.lacking = {}, {}
        self.ever_heard = set()

    def save(self, record):
        self.own[record["id"]] = self.waiting[record["id"]] = record

    def request(self, size):
        records = list(self.waiting.values())[:size]
        copies = [] if self.more else list(self.lacking.values())[:size]
        body = {"cursor": self.cursor, "records": records, "copies": copies}
        return "POST", self.path, self.token, body

    def hear(self, request, reply):
        if reply["resend"]:
            self.waiting, self.pulled, self.reviews = dict(self.own), {}, {}
            self.lacking, self.heard = self.lacking | self.heard, {}
        for copy in request[3]["copies"]:
            del self.lacking[key(copy)]
        for receipt in reply["receipts"]:
            assert receipt["status"] != "rejected", receipt
            del self.waiting[receipt["id"]]
        for change in reply["changes"]:
            self.heard[key(change)] = change
            self.lacking.pop(key(change), None)
            if change["type"] == "record":
                self.pulled[change["record"]["id"]] = change["record"]
            else:
                self.reviews[change["record"]] = change["action"]
        self.ever_heard |= self.heard.keys()
        self.cursor, self.more = reply["cursor"], reply["more"]
