from dataclasses import dataclass, fields

from pricing_desk.accounts.models import Market, User
from pricing_desk.accounts.people import add_person
from pricing_desk.accounts.roles import Role

PASSWORD = "synthetic-demo"
ROLES = {"reviewer": Role.REPORTER, "senior": Role.SENIOR_REPORTER}


@dataclass(frozen=True)
class Cast:
    """The demo's accounts. Each field's name is its username."""

    reporter: User
    reviewer: User
    senior: User
    editor: User
    compliance: User
    administrator: User
    subscriber: User
    contributor: User
    auditor: User

    @classmethod
    def usernames(cls) -> list[str]:
        return [field.name for field in fields(cls)]

    @classmethod
    def hire(cls) -> "Cast":
        for username in cls.usernames():
            role = ROLES.get(username) or Role(username)
            add_person(
                User.system(),
                username=username,
                name=f"Demo {username}",
                role=role,
                password=PASSWORD,
                zone="Asia/Shanghai",
                markets=list(Market.objects.all()) if role in (Role.REPORTER, Role.SENIOR_REPORTER) else [],
            )
        return cls.find()

    @classmethod
    def find(cls) -> "Cast":
        return cls(**User.objects.in_bulk(cls.usernames(), field_name="username"))
