from allauth.account import views as allauth
from django.urls import path

from pricing_desk.accounts import views

urlpatterns = [
    path("accounts/login/", allauth.login, name="account_login"),
    path("accounts/logout/", allauth.logout, name="account_logout"),
    path("accounts/inactive/", allauth.account_inactive, name="account_inactive"),
    path("accounts/password/change/", allauth.password_change, name="account_change_password"),
    path("profile/", views.profile, name="profile"),
    path("profile/zone/", views.profile_zone, name="profile_zone"),
    path("profile/tokens/<id:pk>/revoke/", views.token_revoke, name="token_revoke"),
    path("notifications/", views.notifications, name="notifications"),
    path("people/", views.people_list, name="people"),
    path("people/add/", views.person_add, name="person_add"),
    path("people/<id:pk>/", views.person_change, name="person_change"),
    path("markets/add/", views.market_add, name="market_add"),
]
