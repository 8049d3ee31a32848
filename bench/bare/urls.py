from django.urls import path
from rest_framework import generics, serializers

from bench.bare.models import Row
from firmorder import urls


class RowSerializer(serializers.ModelSerializer):
    class Meta:
        model = Row
        fields = ["id", "name", "number"]


class Insert(generics.CreateAPIView):
    serializer_class = RowSerializer


urlpatterns = [path("api/bare/", Insert.as_view()), *urls.urlpatterns]
