from carriers.actions.tokens import issue_token
from tests.routes import SECRET

PUBLIC = [r"/sign-(in|out)/", r"/admin/log(in|out)/"]


def targets(world):
    issue_token(world.clerk, world.clerk, SECRET)
    return {"tokens": world.clerk.tokens.get().pk}
