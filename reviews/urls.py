from django.urls import path

from reviews.api import notices, points, sessions
from reviews.views import board, decisions, published, review, session

urlpatterns = [
    path("board/", board.board, name="board"),
    path("bulk/", review.bulk, name="bulk"),
    path("sessions/<id:pk>/", session.session_page, name="session"),
    path("sessions/<id:pk>/enter/", session.session_enter, name="session_enter"),
    path("sessions/<id:pk>/sources/", session.session_sources, name="session_sources"),
    path("sessions/<id:pk>/decide/<slug:kind>/", decisions.decide, name="session_decide"),
    path("sessions/<id:pk>/decide/<slug:kind>/<id:point_id>/", decisions.decide, name="point_decide"),
    path("sessions/<id:pk>/roll-over/", decisions.roll_over, name="session_roll_over"),
    path("sessions/<id:pk>/commentary/", decisions.commentary, name="session_commentary"),
    path("sessions/<id:pk>/comment/", review.comment, name="session_comment"),
    path("sessions/<id:pk>/sign/", review.sign, name="session_sign"),
    path("sessions/<id:pk>/return/", review.return_for_rework, name="session_return"),
    path("sessions/<id:pk>/miss/", review.miss, name="session_miss"),
    path("sessions/<id:pk>/abandon/", published.correction_abandon, name="correction_abandon"),
    path("sessions/<id:pk>/let-stand/", published.let_stand, name="session_let_stand"),
    path("decisions/<id:pk>/undo/", decisions.revoke, name="decision_undo"),
    path("points/<id:pk>/amend/", decisions.point_amend, name="point_amend"),
    path("points/<id:pk>/withdraw/", decisions.point_withdraw, name="point_withdraw"),
    path("published/", published.published, name="published"),
    path("published/<id:pk>/", published.story, name="story"),
    path("published/<id:pk>/correct/", published.correction_open, name="correction_open"),
    path("notices/issue/", published.notice_issue, name="notice_issue"),
    path("api/v1/notices/issue/", notices.IssueNotice.as_view(), name="api_notice_issue"),
    path("api/v1/points/", points.Points.as_view(), name="api_points"),
    path("api/v1/points/<id:pk>/", points.Point.as_view(), name="api_point"),
    path("api/v1/points/<id:pk>/amend/", points.Amend.as_view(), name="api_point_amend"),
    path("api/v1/points/<id:pk>/withdraw/", points.Withdraw.as_view(), name="api_point_withdraw"),
    path("api/v1/sessions/", sessions.Sessions.as_view(), name="api_sessions"),
    path("api/v1/sessions/<id:pk>/", sessions.OneSession.as_view(), name="api_session"),
    path("api/v1/sessions/<id:pk>/trail/", sessions.Trail.as_view(), name="api_session_trail"),
    *(
        path(f"api/v1/sessions/<id:pk>/{name}/", view.as_view(), name=f"api_session_{name.replace('-', '_')}")
        for name, view in sessions.ACTIONS.items()
    ),
]
