"""An importer's page: choose a file, see what it will do, then do it."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_http_methods

from carriers.web import View, page, redirect_to, signed_in
from foundation.errors import BadFile, Invalid, Refusal, Stale
from foundation.files.tables.faults import BadRows
from foundation.web.uploads import copy_of, takes_uploads
from workflow.imports.importer import Importer


def import_page(importer: type[Importer[Any]], *, then: str, needs: str = "") -> View:
    """`then` names the page that follows an import. Staff who lack the right that it `needs` stay where they are."""

    @takes_uploads()
    @require_http_methods(["GET", "POST"])
    def view(request: HttpRequest) -> HttpResponse:
        importer.require(user := signed_in(request))
        form = importer.form(request.POST, request.FILES) if request.method == "POST" else importer.form()
        form.fit(None, user)
        context: dict[str, Any] = {
            "title": importer.title,
            "words": importer.words,
            "guide": importer.guide,
            "form": form,
        }
        if form.is_valid():
            options = form.arguments()
            raw = options.pop("file")
            context |= {"name": request.FILES.get("file") or request.POST.get("name", ""), "options": options}
            try:
                run = partial(importer(user, **options).run, importer.read(raw))
                try:
                    if quote := request.POST.get("quote"):
                        messages.success(request, run(quote=quote).summary)
                        return (
                            redirect(request.path) if needs and not user.has_perm(needs) else redirect_to(request, then)
                        )
                except Stale as error:
                    context["changed"] = error
                context |= {"batch": run(preview=True), "copy": copy_of(raw)}
            except BadFile as error:
                context["file_problems"] = error.problems
            except BadRows as error:
                context["bad"] = error
            except (Invalid, Refusal) as error:
                form.show(error)
        return page(request, importer.template, context)

    return view
