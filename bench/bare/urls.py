from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.template import Context, Template
from django.urls import path
from rest_framework import generics, serializers

from bench.bare.models import Row
from firmorder import urls
from ordering.models import Order

LIST = Template("""<!doctype html><title>Orders</title><table>{% for order in orders %}
<tr><td><a href="{% url 'admin:order' order.pk %}">{{ order.pk }}</a><td>{{ order.pon }}<td>{{ order.service }}
<td>{{ order.state }}<td>{{ order.desired_date }}{% endfor %}</table>""")


class RowSerializer(serializers.ModelSerializer):
    class Meta:
        model = Row
        fields = ["id", "name", "number"]


class Insert(generics.CreateAPIView):
    serializer_class = RowSerializer


@login_required
def newest(request: HttpRequest) -> HttpResponse:
    return HttpResponse(LIST.render(Context({"orders": Order.objects.order_by("-pk")[:50]})))


urlpatterns = [path("api/bare/", Insert.as_view()), path("bare/", newest), *urls.urlpatterns]
